/** The settings of {@code tapeloop serve}, from its command line and its configuration file, for one library or several. */
@NullMarked
package org.tapeloop.tools.config;

import org.jspecify.annotations.NullMarked;
