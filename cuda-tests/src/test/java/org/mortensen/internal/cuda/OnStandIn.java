package org.mortensen.internal.cuda;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;

/** Marks tests that steer the stand-ins. */
@Retention(RetentionPolicy.RUNTIME)
@EnabledIfSystemProperty(named = "mortensen.gpu", matches = "stand-in")
@ExtendWith(StandIn.class)
@interface OnStandIn {}
