from django.utils import translation

from hazards.models import CatalogueItem
from hazards.services import catalogue
from hazards.services.importing.catalogue import import_catalogue
from tests.helpers import csv, report


def test_the_starter_catalogue_is_complete_in_both_languages():
    english = catalogue.starter()
    with translation.override("ru"):
        russian = catalogue.starter()
    assert len(english) >= 80
    assert [item.code for item in english] == [item.code for item in russian]
    assert all(all(item.texts.values()) for item in english + russian)


def test_an_organisations_own_hazards_are_offered_first_and_only_to_it(world):
    import_catalogue(world.chief, world.plant, csv("Код;Опасность", "1.10;Шум котлов"), "a.csv")
    with translation.override("ru"):
        assert [item["code"] for item in catalogue.suggest(world.plant, "ШУМ")[:2]] == ["1.10", "NOI-01"]
        assert catalogue.suggest(world.rival, "шум")[0]["code"] == "NOI-01"


def test_importing_again_updates_instead_of_adding(world):
    for measures in ("Plugs", "Plugs", "Muffs"):
        result = import_catalogue(
            world.chief, world.plant, csv("Code,Hazard,Measures", f"1,Noise,{measures}"), "a.csv"
        )
    assert (result.changed, CatalogueItem.objects.get().measures) == (1, "Muffs")


def test_the_exported_starter_catalogue_imports_as_a_model_for_ones_own(world):
    file = report(world.client(world.chief), "/catalogue/report/")
    result = import_catalogue(world.chief, world.plant, file, "a.xlsx")
    assert (result.errors, result.warnings) == ([], [])
    assert [item.texts for item in CatalogueItem.objects.all()] == [
        item.texts for item in catalogue.starter()
    ]
