/** Every HTTP route, and the records that they answer with. {@link org.tapeloop.appliance.api.Routes} lists them. */
@NullMarked
package org.tapeloop.appliance.api;

import org.jspecify.annotations.NullMarked;
