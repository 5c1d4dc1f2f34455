"""What follows from a plant and a design: ratings, schedules, sensitivities, why no design."""
