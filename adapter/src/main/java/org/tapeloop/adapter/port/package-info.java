/** The adapter's Nx_Port: its link, its logins and its commands. It acts when the driver asks, and knows no register. */
@NullMarked
package org.tapeloop.adapter.port;

import org.jspecify.annotations.NullMarked;
