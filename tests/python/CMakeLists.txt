if(EPIWEAVE_PYTHON_MODULE)
  epiweave_python_test(python_package package_test.py)
endif()
