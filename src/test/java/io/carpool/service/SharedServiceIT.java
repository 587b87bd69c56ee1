package io.carpool.service;

import org.junit.platform.suite.api.IncludeClassNamePatterns;
import org.junit.platform.suite.api.SelectClasses;
import org.junit.platform.suite.api.SelectPackages;
import org.junit.platform.suite.api.Suite;

/**
 * The tests that use the shared service, in one process, so that it is started only once. They are
 * excluded in pom.xml, which would otherwise run them again.
 */
@Suite
@SelectClasses({TopicsIT.class, HttpIT.class, ChangesIT.class, InverseIT.class, RecoveryIT.class})
@SelectPackages("io.carpool.cli")
@IncludeClassNamePatterns(".*IT")
class SharedServiceIT {}
