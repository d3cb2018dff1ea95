# Merges one variant's objects, and makes their inline functions private to it.
#
# A linker keeps one copy of each inline function. Left alone it could keep the AVX-512 copy of, say,
# std::vector::resize for the whole program, which would then crash on an older processor.
# Inline variables go with them, because their types can hold vectors of the variant's width.
execute_process(COMMAND ${LINKER} -r --force-group-allocation -o ${OUTPUT}.merged ${OBJECTS} COMMAND_ERROR_IS_FATAL ANY)
execute_process(COMMAND ${NM} --defined-only --portability ${OUTPUT}.merged
    OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)

# Everything weak, but for type information, which exceptions need to share, and the entry points: templates
# whose argument is this variant's Isa.
string(REGEX MATCHALL "[^ \n]+ [WV] " private "${symbols}")
set(isa_values scalar baseline avx2 avx512)
list(FIND isa_values ${VARIANT} isa)
list(FILTER private EXCLUDE REGEX "^_ZT[IS]|3IsaE${isa}E")
list(TRANSFORM private REPLACE " . $" "")
list(JOIN private "\n" private)
file(WRITE ${OUTPUT}.private "# symbols\n${private}\n")

execute_process(COMMAND ${OBJCOPY} --localize-symbols=${OUTPUT}.private ${OUTPUT}.merged ${OUTPUT}
    COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE ${OUTPUT}.merged ${OUTPUT}.private)
