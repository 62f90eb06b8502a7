"""What each shipped table is, in words."""

WORDS = {
    "f1": "J of a cracked plate that yields: the factor f1",
    "psi": "J under residual stress: the factor ψ",
    "beta": "Constraint at a surface crack under biaxial load: β",
    "gamma": "Yielding at a surface crack under biaxial load: γ",
    "h1": "J of a cracked plate in a power law: the factor h1",
    "curves": "J of plates and test specimens, for any stress–strain curve",
    "surface_curves": "J of a surface crack, for any stress–strain curve",
    "surface_plate": "K, T and opening of a surface crack in a plate",
    "surface_axial": "K, T and opening of an axial crack in a pipe",
    "surface_endless": "K, T and opening of an endless axial crack in a pipe",
    "surface_ring": "K, T and opening of a crack right round a pipe",
    "surface_circumferential": "K, T and opening of a circumferential crack in a pipe",
    "corner_edge": "K of a corner crack at a plate's edge",
    "corner_hole": "K of a corner crack at a hole",
    "embedded_plate": "K of a crack buried in a plate",
    "embedded_axial": "K of an axial crack buried in a pipe",
    "embedded_circumferential": "K of a circumferential crack buried in a pipe",
    "toe": "K of a half-elliptical crack at a T-joint's toe",
    "through_axial": "K of an axial crack through a pipe",
    "through_circumferential": "K of a circumferential crack through a pipe",
    "solid_curves": "J and limit loads of corner, buried, toe and through cracks",
    "elastic_center": "K, T and compliances of a centre crack",
    "elastic_edge": "K, T and compliances of an edge crack",
    "elastic_clamped": "K, T and compliances of an edge crack between clamps",
    "elastic_compact": "K, T and compliances of the compact specimen",
    "elastic_bend": "K, T and compliances of the bend specimen",
    "v_notch": "The intensity of a V-notch",
    "fillet": "The intensities at the toe of a fillet weld",
    "formula_f1": "A short formula for f1",
    "formula_psi": "A short formula for ψ",
}


def words_for(name: str, description: str | None) -> str:
    if name.endswith("_poisson"):
        return f"How Poisson's ratio changes {'the surface tables' if name == 'surface_poisson' else name[:-8]}"
    return WORDS.get(name) or description or "J for one material and specimen of your own"
