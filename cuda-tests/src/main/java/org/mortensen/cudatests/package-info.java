/** This module holds only tests. Maven warns of one that compiles nothing else. */
package org.mortensen.cudatests;
