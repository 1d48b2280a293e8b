package mcp

// learnedMethods are the machine-learning methods in the conformance test.
var learnedMethods = []Method{
	ANN{},
	ANN{Hidden: 3, Seed: 7},
	SVR{},
	SVR{C: 10, Epsilon: 0.05, Gamma: 0.2},
	SVR{Inputs: Speeds},
	SVR{Inputs: SpeedsDirectionsAndDensities},
	MultipleLinear{},
	MultipleLinear{Inputs: SpeedsDirectionsAndDensities},
	MultipleLinear{Inputs: SpeedsAndDirections, Select: true},
	Hybrid{Method: Sectors{N: 4, Method: ANN{}}},
	Sectors{N: 4, Method: SVR{Inputs: SpeedsAndDirections}},
}
