/** Which hosts may log in, what each of them reaches, and how it proves its name. */
@NullMarked
package org.tapeloop.appliance.access;

import org.jspecify.annotations.NullMarked;
