/** What every stage may use: threads, files, integrators, dense algebra and generated code. */
package org.mortensen.internal.support;
