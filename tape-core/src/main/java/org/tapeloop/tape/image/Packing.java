package org.tapeloop.tape.image;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.commons.compress.MemoryLimitException;
import org.apache.commons.compress.compressors.CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.jspecify.annotations.Nullable;

/** A compressor that was run over a whole file. Several streams end to end, as pigz and pbzip2 write, are one file. */
public enum Packing {
    GZIP("1f8b08.*"),
    BZIP2("425a683[1-9](314159265359|177245385090)"),
    XZ("fd377a585a00.*");

    /** How much of a file {@link #of} looks at. */
    public static final int SIGNATURE_BYTES = 10;

    /** An xz header says how much memory to take. The strongest preset, xz -9, needs 65 MiB. */
    private static final int MAX_XZ_MEMORY_MIB = 128;

    private final Pattern signature;

    Packing(String signatureInHex) {
        signature = Pattern.compile(signatureInHex);
    }

    /** The compressor whose signature a file begins with, if any. */
    public static @Nullable Packing of(byte[] start) {
        String hex = HexFormat.of().formatHex(start, 0, Math.min(start.length, SIGNATURE_BYTES));
        for (Packing packing : values()) {
            if (packing.signature.matcher(hex).matches()) {
                return packing;
            }
        }
        return null;
    }

    /** The content of {@code packed}. Every failure to unpack it is an IOException with a line for the user. */
    public InputStream unpack(InputStream packed) throws IOException {
        return new Unpacked(this, packed);
    }

    /** Begins the next stream. For gzip and bzip2 it stops at that stream's end; xz knows its own padding, and goes on. */
    CompressorInputStream open(BufferedInputStream packed) throws IOException {
        return switch (this) {
            case GZIP ->
                GzipCompressorInputStream.builder().setInputStream(packed).get();
            case BZIP2 -> new BZip2CompressorInputStream(packed);
            case XZ ->
                XZCompressorInputStream.builder()
                        .setInputStream(packed)
                        .setDecompressConcatenated(true)
                        .setMemoryLimitKiB(MAX_XZ_MEMORY_MIB << 10)
                        .get();
        };
    }

    IOException failure(Exception cause) {
        String problem = cause instanceof MemoryLimitException
                ? "needs more than " + MAX_XZ_MEMORY_MIB + " MiB of memory; unpack it with xz first"
                : cause instanceof EOFException ? "is cut short" : "is damaged (" + cause.getMessage() + ")";
        return new IOException("it has " + this + " data that " + problem, cause);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
