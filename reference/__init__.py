"""What the OpenGL specifications say about points. Needs numpy, and no driver. Any process.

The names below are the public interface; the modules behind them may change.
"""

from reference.api import Api
from reference.limits import Limits
from reference.prediction import Prediction, predict
from reference.rules import RULES, Rule

__all__ = ["RULES", "Api", "Limits", "Prediction", "Rule", "predict"]
