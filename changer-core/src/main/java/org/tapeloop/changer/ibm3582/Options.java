package org.tapeloop.changer.ibm3582;

import java.util.List;
import org.tapeloop.changer.plan.ModelOption;
import org.tapeloop.changer.plan.ModelOption.Kind;

/** What the operator sets up. */
final class Options {
    static final ModelOption PARTITIONS = ModelOption.number(
            "partitions", Kind.RESTART, "How many logical libraries there are, each with a drive", 1, 1, 2);
    static final ModelOption FIRST_SLOTS = ModelOption.number(
            "partition1-slots",
            Kind.RESTART,
            "How many slots the first of two partitions has",
            12,
            1,
            Layout.SLOTS - 1);
    static final ModelOption CONTROL_PATHS = ModelOption.number(
            "control-paths",
            Kind.RESTART,
            "How many drives have the changer of an unpartitioned library at LUN 1",
            1,
            1,
            2);
    static final ModelOption AUTO_LOADER = ModelOption.of(
            "auto-loader",
            Kind.RESTART,
            "Which partitions feed their drive in slot order, and show hosts no changer",
            "off",
            "on",
            "partition1",
            "partition2");
    static final ModelOption IO_SLOT =
            ModelOption.of("io-slot", Kind.RESTART, "What hosts see the I/O slot as", "import-export", "storage");
    static final ModelOption FIRMWARE = ModelOption.of(
            "firmware",
            Kind.RESTART,
            "The firmware level; with 211b both partitions have the same addresses",
            "212b",
            "211b");
    static final ModelOption SCANNER = ModelOption.of(
            "scanner", Kind.PANEL, "How bar code labels are read", "default", "media-id", "extended", "off");
    static final ModelOption AUTO_CLEAN = ModelOption.of(
            "auto-clean",
            Kind.PANEL,
            "Whether the library cleans a drive that asks, whatever hosts select",
            "off",
            "on");
    static final ModelOption FAILOVER = ModelOption.of(
            "failover", Kind.PANEL, "Whether INQUIRY shows a key for control path failover", "off", "on");

    static final ModelOption INQUIRY = ModelOption.of(
            "inquiry", Kind.RESTART, "Which library's names INQUIRY gives", "native", "3583", "scalar-1000");
    static final ModelOption LCD_SECURITY =
            ModelOption.of("lcd-security", Kind.PANEL, "Whether the panel is locked", "off", "on");
    static final ModelOption PARITY = ModelOption.of(
            "parity", Kind.PANEL, "Whether mode page 00h shows parity checking, whatever hosts select", "off", "on");
    static final ModelOption DOOR_LOCK = ModelOption.of(
            "door-lock", Kind.PANEL, "Whether the key has locked the door and the magazines behind it", "off", "on");

    static final List<ModelOption> ALL = List.of(
            PARTITIONS,
            FIRST_SLOTS,
            CONTROL_PATHS,
            AUTO_LOADER,
            IO_SLOT,
            FIRMWARE,
            INQUIRY,
            SCANNER,
            AUTO_CLEAN,
            FAILOVER,
            LCD_SECURITY,
            PARITY,
            DOOR_LOCK);

    private Options() {}
}
