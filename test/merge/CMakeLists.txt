gark_add_tests()
