/** How a run reports progress, is cancelled and fails. Part of the public API. */
package org.mortensen.run;
