package main

// The sizes add up to 241, so three boxes of 61 cannot hold them.
func Example() {
	main()
	// Output: optimal: 4 boxes
}
