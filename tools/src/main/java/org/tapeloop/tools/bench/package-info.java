/** {@code tapeloop bench}: the built-in host against a library in a process of its own. */
@NullMarked
package org.tapeloop.tools.bench;

import org.jspecify.annotations.NullMarked;
