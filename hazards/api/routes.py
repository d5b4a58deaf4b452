from hazards.api.cards import Cards
from hazards.api.plan import Injuries, Measures
from hazards.api.reference import Catalogue, Methods, Workplaces
from hazards.api.register import Dashboard, Hazards, Register

ROUTES = {
    "workplaces": Workplaces,
    "methods": Methods,
    "catalogue": Catalogue,
    "cards": Cards,
    "register": Register,
    "hazards": Hazards,
    "measures": Measures,
    "injuries": Injuries,
    "dashboard": Dashboard,
}
