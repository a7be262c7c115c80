"""The methods of correction. Each is a module with `apply(Collocated) -> MethodResult`."""
