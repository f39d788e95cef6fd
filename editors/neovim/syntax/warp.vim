if exists('b:current_syntax')
  finish
endif

syntax keyword warpControl if else while return
syntax keyword warpKeyword new class public private protected static final
syntax keyword warpConstant null true false
syntax keyword warpType boolean void
syntax match warpType /\<\u\w*/
syntax match warpMethod /\<\l\w*\ze\s*(/
syntax keyword warpOperation get put putIfAbsent remove containsKey
syntax match warpComment "//.*" contains=@Spell
syntax region warpComment start="/\*" end="\*/" contains=@Spell

highlight default link warpControl Statement
highlight default link warpKeyword Keyword
highlight default link warpConstant Constant
highlight default link warpType Type
highlight default link warpMethod Function
highlight default link warpOperation Special
highlight default link warpComment Comment

let b:current_syntax = 'warp'
