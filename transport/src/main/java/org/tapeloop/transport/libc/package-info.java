/** What all callers of the C library share. Each declares the calls that it needs itself. */
@NullMarked
package org.tapeloop.transport.libc;

import org.jspecify.annotations.NullMarked;
