package org.tapeloop.changer.scalar;

import java.util.List;
import org.tapeloop.changer.plan.ModelOption;

/** What the operator sets at the panel. */
final class ScalarPanel {
    static final ModelOption AUTO_INVENTORY = ModelOption.of(
            "auto-inventory",
            ModelOption.Kind.PANEL,
            "Whether it scans by itself after a start or an open door",
            "on",
            "off");
    static final ModelOption OPEN_STATION = ModelOption.of(
            "open-station",
            ModelOption.Kind.PANEL,
            "Whether it goes on working while the insert/eject station is open",
            "ready",
            "not-ready");
    static final ModelOption DRIVE_IDS = offOrOn("drive-ids", "Whether drive descriptors carry a SCSI ID");
    static final ModelOption MIXED_MEDIA = offOrOn("mixed-media", "Mixed media mode, which the next three need");
    static final ModelOption VOLSER_EXTENSION =
            offOrOn("volser-extension", "Whether volume tags begin with the media letter");
    static final ModelOption EXTENDED_STATUS =
            offOrOn("extended-status", "Whether descriptors end in media and element types");
    static final ModelOption VENDOR_ASCQ =
            offOrOn("vendor-ascq", "Whether a move of the wrong kind of cartridge gets 30/00 in place of 3B/A0");
    static final ModelOption PARITY = offOrOn("parity", "Whether the panel holds the Parity bit on");
    static final ModelOption LCD_SECURITY = offOrOn("lcd-security", "Whether the panel is locked");

    /** Those that show in a mode page. */
    static final List<ModelOption> MODE_OPTIONS =
            List.of(MIXED_MEDIA, VOLSER_EXTENSION, EXTENDED_STATUS, VENDOR_ASCQ, PARITY, LCD_SECURITY);

    private ScalarPanel() {}

    private static ModelOption offOrOn(String name, String description) {
        return ModelOption.of(name, ModelOption.Kind.PANEL, description, "off", "on");
    }
}
