package mcp

// blankLearnedPredictor is blankPredictor for the machine-learning methods.
func blankLearnedPredictor(kind string) predictor { return nil }
