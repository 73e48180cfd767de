/** The {@code mortensen} command: options in, files and messages out, and an exit status. */
package org.mortensen.cli;
