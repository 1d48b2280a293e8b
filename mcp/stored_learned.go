package mcp

// blankLearnedPredictor is blankPredictor for the machine-learning methods.
func blankLearnedPredictor(kind string) predictor {
	switch kind {
	case "network":
		return new(networkCurve)
	case "svr":
		return new(svrCurve)
	case "regression":
		return new(regression)
	}
	return nil
}
