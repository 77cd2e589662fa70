/** What a PCI device and the machine that it is plugged into know of each other. */
@NullMarked
package org.tapeloop.adapter.pci;

import org.jspecify.annotations.NullMarked;
