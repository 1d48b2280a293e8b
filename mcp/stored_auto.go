package mcp

// blankAutoPredictor is blankPredictor for Auto and the direction models.
func blankAutoPredictor(kind string) predictor {
	switch kind {
	case "auto":
		return new(autoFit)
	case "directed":
		return new(directed)
	}
	return nil
}
