"""The catalogue's own consistency."""

from reference import RULES, Rule, rules


def test_each_rule_is_filed_under_the_id_that_its_name_spells():
    named = {name: rule for name, rule in vars(rules).items() if isinstance(rule, Rule)}
    assert named == {id.replace(".", "_").upper(): rule for id, rule in RULES.items()}
