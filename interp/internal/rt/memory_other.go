//go:build !unix

package rt

func systemGrants(int) bool { return true }
