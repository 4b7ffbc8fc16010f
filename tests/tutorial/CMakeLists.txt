if(EPIWEAVE_PYTHON_MODULE)
  epiweave_python_test(tutorial tutorial_test.py)
endif()
