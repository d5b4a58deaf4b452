"""The calculations that this app offers; see core.calc.registry."""

KINDS = {
    "rating": "hazards.calc.documents:RATING",
    "nine_point": "hazards.calc.documents:NINE_POINT",
    "fine_kinney": "hazards.calc.documents:FINE_KINNEY",
    "matrix": "hazards.calc.documents:MATRIX",
    "frequency_matrix": "hazards.calc.documents:FREQUENCY_MATRIX",
}
