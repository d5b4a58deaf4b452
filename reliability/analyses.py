"""The kinds of stored analysis that this app adds; see core.models.AnalysisKind."""

from reliability.blocks import kinds as blocks
from reliability.life import kinds as life
from reliability.markov import kinds as markov
from reliability.redundancy import kinds as redundancy
from reliability.trees import kinds as trees

KINDS = [*trees.KINDS, *blocks.KINDS, *redundancy.KINDS, *markov.KINDS, *life.KINDS]
