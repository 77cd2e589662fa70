/**
 * Plugs a PCI device into a virtual machine in another process, over the vfio-user protocol (QEMU's
 * docs/interop/vfio-user.rst). It needs 64-bit, little-endian Linux.
 */
@NullMarked
package org.tapeloop.adapter.vfio;

import org.jspecify.annotations.NullMarked;
