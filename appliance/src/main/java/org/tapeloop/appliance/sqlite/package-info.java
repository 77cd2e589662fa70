/** The connection to SQLite that the state database and the journal both use. */
@NullMarked
package org.tapeloop.appliance.sqlite;

import org.jspecify.annotations.NullMarked;
