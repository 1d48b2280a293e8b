package mcp

// blankAutoPredictor is blankPredictor for Auto and the direction models.
func blankAutoPredictor(kind string) predictor { return nil }
