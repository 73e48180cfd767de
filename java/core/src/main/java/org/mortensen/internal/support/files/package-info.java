/** Text as editors and spreadsheets save it, and files that are replaced whole or not at all. */
package org.mortensen.internal.support.files;
