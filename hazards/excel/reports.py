"""The Excel reports. Each writes to a path or a binary file.

Fixed wording follows the active translator; `language` picks the wording of the methods.
"""

from hazards.excel.card_report import write_cards
from hazards.excel.matrix_report import write_matrix
from hazards.excel.register_report import write_register

__all__ = ["write_cards", "write_matrix", "write_register"]
