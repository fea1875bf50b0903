package locate

import "testing"

func TestANeighbourStaysInRangeAndIsNeverZero(t *testing.T) {
	for number, want := range map[string]string{"0": "1", "1": "2", "2": "3", "3": "2", "254": "255", "255": "254"} {
		if got := neighbour(number); got != want {
			t.Errorf("%s gives %s, want %s", number, got, want)
		}
	}
}
