"""Pictures of directions that know nothing of any document: the sphere and the flat map."""
