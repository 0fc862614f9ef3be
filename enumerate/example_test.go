package enumerate_test

import (
	"fmt"
	"log"

	"gathercheck/enumerate"
)

func ExampleScope() {
	scope := enumerate.Scope{MinNodes: 2, MaxNodes: 3, MaxRobots: 2}
	cells, err := scope.Cells()
	if err != nil {
		log.Fatal(err)
	}
	for _, cell := range cells {
		fmt.Printf("%+v has %v instances\n", cell, scope.Total(cell))
	}
	// Output:
	// {Nodes:2 Robots:1 MaxID:4} has 4 instances
	// {Nodes:2 Robots:2 MaxID:4} has 12 instances
	// {Nodes:3 Robots:1 MaxID:9} has 63 instances
	// {Nodes:3 Robots:2 MaxID:9} has 756 instances
}

func ExampleScope_WithDefaults() {
	scope := enumerate.Scope{MaxNodes: 6}.WithDefaults()
	fmt.Println(scope.MinNodes, scope.MaxNodes, scope.MaxRobots, scope.IDExponent, scope.Family)
	// Output: 1 6 4 2 all
}

func ExampleScope_CountGraphs() {
	fmt.Println(enumerate.Scope{}.CountGraphs(5))
	fmt.Println(enumerate.Scope{Family: enumerate.Trees}.CountGraphs(10))
	// Output:
	// 21 true
	// 106 true
}

func ExampleScope_GraphsOn() {
	for g := range (enumerate.Scope{MaxDegree: 2}).GraphsOn(4) {
		fmt.Println(g.Edges(), "edges")
	}
	// Output:
	// 3 edges
	// 4 edges
}

func ExampleScope_Instances() {
	scope := enumerate.Scope{MaxID: 2}
	for in := range scope.Instances(enumerate.Cell{Nodes: 2, Robots: 2, MaxID: 2}) {
		fmt.Printf("%+v\n", in.Canonical())
	}
	// Unordered output:
	// {Ports:[[1] [0]] MaxID:2 Robots:[{ID:1 Node:0} {ID:2 Node:0}]}
	// {Ports:[[1] [0]] MaxID:2 Robots:[{ID:1 Node:0} {ID:2 Node:1}]}
}

// A graph stands for all its port labellings, unless they are fixed.
func ExampleGraph() {
	triangle, cell := [][]int{{1, 2}, {2, 0}, {0, 1}}, enumerate.Cell{Nodes: 3, Robots: 1, MaxID: 1}
	fmt.Println(enumerate.Scope{Graphs: []enumerate.Graph{{Ports: triangle}}}.Total(cell))
	fmt.Println(enumerate.Scope{Graphs: []enumerate.Graph{{Ports: triangle, Fixed: true}}}.Total(cell))
	// Output:
	// 4
	// 1
}

func ExampleGraph_Validate() {
	fmt.Println(enumerate.Graph{Ports: [][]int{{1}, {}}}.Validate())
	// Output: port 0 of node 0 leads to node 1, which has no port back
}

func ExampleDistinct() {
	paths := []enumerate.Graph{{Ports: [][]int{{1}, {0, 2}, {1}}}, {Ports: [][]int{{1, 2}, {0}, {0}}}}
	fmt.Println(len(enumerate.Distinct(paths)))
	// Output: 1
}

func ExampleInstance_Validate() {
	in := enumerate.Instance{Ports: [][]int{{1}, {0}}, MaxID: 4, Robots: []enumerate.Robot{{ID: 3, Node: 0}, {ID: 3, Node: 1}}}
	fmt.Println(in.Validate())
	// Output: robot ID 3 is repeated
}

func ExampleInstance_Canonical() {
	in := enumerate.Instance{Ports: [][]int{{1}, {0, 2}, {1}}, MaxID: 9, Robots: []enumerate.Robot{{ID: 7, Node: 0}, {ID: 4, Node: 2}}}
	fmt.Printf("%+v\n", in.Canonical())
	// Output: {Ports:[[1] [2 0] [1]] MaxID:9 Robots:[{ID:4 Node:0} {ID:7 Node:2}]}
}

// Fewer edges count before smaller IDs.
func ExampleCompare() {
	path := enumerate.Instance{Ports: [][]int{{1}, {0, 2}, {1}}, MaxID: 9, Robots: []enumerate.Robot{{ID: 9}}}
	triangle := enumerate.Instance{Ports: [][]int{{1, 2}, {0, 2}, {0, 1}}, MaxID: 9, Robots: []enumerate.Robot{{ID: 1}}}
	fmt.Println(path.Edges(), triangle.Edges(), enumerate.Compare(path, triangle) < 0)
	// Output: 2 3 true
}
