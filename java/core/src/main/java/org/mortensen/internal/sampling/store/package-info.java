/** Keeps samples on disk as they finish, and splits a batch between the tasks of a cluster. */
package org.mortensen.internal.sampling.store;
