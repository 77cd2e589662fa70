/**
 * The data folder. {@link DataFolder} locks and opens it, {@link StateDatabase} holds the library's identity and
 * inventory in SQLite, and {@link Rebuild} replaces a lost database. The schema is a stored format: see
 * docs/library.md.
 */
@NullMarked
package org.tapeloop.appliance.state;

import org.jspecify.annotations.NullMarked;
