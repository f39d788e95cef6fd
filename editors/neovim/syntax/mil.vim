if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,',192-255
syntax keyword milControl if jump fork done
syntax keyword milOperation newLock testSetLock unlock malloc
syntax keyword milKeyword forall requires
syntax keyword milType int
syntax match milKeyword /∀/
syntax match milLabel /^\s*\zs\K\k*\ze\s*\%((\|forall\>\|∀\)/
syntax match milRegister /\<r\d\+\>/
syntax match milNumber /-\?\<\d\+\>/
syntax match milOperator /:=\|::\|[=+^?]/
syntax match milComment /--.*/ contains=@Spell

highlight default link milControl Statement
highlight default link milOperation Special
highlight default link milKeyword Keyword
highlight default link milType Type
highlight default link milLabel Function
highlight default link milRegister Identifier
highlight default link milNumber Number
highlight default link milOperator Operator
highlight default link milComment Comment

let b:current_syntax = 'mil'
