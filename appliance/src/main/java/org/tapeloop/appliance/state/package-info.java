/** The data folder and its SQLite database. The schema is a stored format: see docs/library.md. */
@NullMarked
package org.tapeloop.appliance.state;

import org.jspecify.annotations.NullMarked;
