"""Any solid with plane cracks: drawn in OpenCASCADE, and meshed in quadratic tetrahedra."""
