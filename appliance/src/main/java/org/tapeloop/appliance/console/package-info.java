/** The web console's files, and the description of the API that it uses. */
@NullMarked
package org.tapeloop.appliance.console;

import org.jspecify.annotations.NullMarked;
