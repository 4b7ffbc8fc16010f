# Through the shared library, as a user's program. ew_base is for the scratch folder.
epiweave_test(library epiweave::epiweave ew_base)
