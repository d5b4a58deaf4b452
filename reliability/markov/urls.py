from django.urls import path

from reliability.markov import views

urlpatterns = [
    path("markov-models/from-diagram/", views.from_diagram, name="markov_from_diagram"),
    path("markov-models/<int:pk>/from-diagram/", views.from_diagram, name="markov_rebuild"),
]
