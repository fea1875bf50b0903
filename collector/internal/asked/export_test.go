package asked

// CoveringKinds returns the classes of question that cover something.
func CoveringKinds() map[string]bool {
	covering := map[string]bool{}
	for class, k := range kinds {
		if k.row != nil {
			covering[class] = true
		}
	}
	return covering
}
