/** The routes that show ports, logins and the loop, and change nothing. */
@NullMarked
package org.tapeloop.appliance.status;

import org.jspecify.annotations.NullMarked;
