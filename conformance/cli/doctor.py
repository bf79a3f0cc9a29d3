"""``glpoint doctor``."""

from argparse import Namespace

from conformance.run.doctor import diagnose
from conformance.run.settings import settings_from


def doctor(options: Namespace) -> int:
    settings = settings_from(vars(options))
    text, works = diagnose(settings.driver, settings.timeout)
    print(text)
    return 0 if works else 2
