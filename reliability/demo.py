from core.models import Unit, User
from reliability.blocks import demo as blocks
from reliability.life import demo as life
from reliability.markov import demo as markov
from reliability.redundancy import demo as redundancy
from reliability.trees import demo as trees


def load(user: User, organisation: Unit) -> None:
    for subject in (trees, blocks, redundancy, markov, life):
        subject.load(user, organisation)
