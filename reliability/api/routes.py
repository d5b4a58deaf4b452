from reliability.api.components import Components

ROUTES = {"components": Components}
