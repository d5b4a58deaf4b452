from core.filters import ArchiveFilter
from reliability.models import Component


class ComponentFilter(ArchiveFilter):
    model = Component
