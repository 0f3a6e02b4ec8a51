"""The fault tree as a Boolean graph: its modules, its BDD and its cut sets."""
