/** What a library and its drives tell each other. It is here because neither's module knows the other's. */
@NullMarked
package org.tapeloop.scsi.automation;

import org.jspecify.annotations.NullMarked;
