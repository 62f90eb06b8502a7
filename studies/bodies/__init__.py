"""A user's own body: from the [specimen] table of a part or a mesh to its geometry."""
