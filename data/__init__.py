"""The synthetic example plant and the editable vocabularies."""
