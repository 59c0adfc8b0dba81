"""Reading a printed table or formula, identifying it and judging it. Internal."""
