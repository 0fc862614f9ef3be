// Command check proves or refutes a mobile-robot algorithm on every small instance.
package main

import "gathercheck/cmd/check/commands"

func main() { commands.Main() }
