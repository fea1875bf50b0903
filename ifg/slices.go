package ifg

func filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// prefer narrows items to those that satisfy keep, unless none does.
func prefer[T any](items []T, keep func(T) bool) []T {
	if len(items) < 2 {
		return items
	}
	if kept := filter(items, keep); len(kept) > 0 {
		return kept
	}
	return items
}

func pop[T any](stack *[]T) T {
	last := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	return last
}
