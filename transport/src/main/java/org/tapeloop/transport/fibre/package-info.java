/** Fibres over TCP: the sockets behind the loop's coded byte streams. */
@NullMarked
package org.tapeloop.transport.fibre;

import org.jspecify.annotations.NullMarked;
