from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Archivable, ScopedQuerySet, Searchable, Unit
from hazards.excel.records import MAX_NAME, MAX_TEXT


class CatalogueItem(Archivable, Searchable):
    """A hazard of the organisation's own catalogue. The starter catalogue is in hazards/data."""

    organisation = models.ForeignKey(Unit, models.PROTECT, related_name="+", verbose_name=_("Organisation"))
    catalogue = models.CharField(_("Catalogue"), max_length=MAX_NAME, blank=True)
    code = models.CharField(_("Code"), max_length=MAX_NAME, blank=True)
    group = models.CharField(_("Group"), max_length=MAX_NAME, blank=True)
    hazard = models.CharField(_("Hazard"), max_length=MAX_TEXT)
    event = models.TextField(_("Hazardous event"), max_length=MAX_TEXT, blank=True)
    source = models.TextField(_("Source or equipment"), max_length=MAX_TEXT, blank=True)
    measures = models.TextField(_("Typical measures"), max_length=MAX_TEXT, blank=True)

    objects = ScopedQuerySet["CatalogueItem"].as_manager()

    TEXTS = ("catalogue", "code", "group", "hazard", "event", "source", "measures")
    unit_lookup = "organisation"
    organisation_wide = True
    search_fields = ("code", "group", "hazard", "event", "source")

    class Meta:
        ordering = ["catalogue", "pk"]

    def __str__(self) -> str:
        return self.hazard

    def get_absolute_url(self) -> str:
        return f"{reverse('catalogue')}?organisation={self.organisation_id}"

    @property
    def texts(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in self.TEXTS}

    def clean(self) -> None:
        if self.organisation.parent_id:
            raise ValidationError({"organisation": _("A catalogue belongs to a whole organisation.")})
        self.require_same_organisation()
