package entropic

// For the tests that go through the front door.
var (
	Gibbs, Transport   = gibbs, transport
	MostEntropy, SumTo = mostEntropy, sumTo
	EachFamily         = eachFamily
)
